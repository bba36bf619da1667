/** Speed measurements. Internal. */
@NullMarked
package org.parapet.benchmarks;

import org.jspecify.annotations.NullMarked;
