/** Runs verify and check on Apache Spark. Nothing depends on it. Internal. */
@NullMarked
package org.parapet.cluster;

import org.jspecify.annotations.NullMarked;
