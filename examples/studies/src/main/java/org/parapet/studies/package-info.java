/** Reruns the studies that protocol files describe, and draws their figures. Internal. */
@NullMarked
package org.parapet.studies;

import org.jspecify.annotations.NullMarked;
