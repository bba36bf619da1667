/** Trains, verifies and trains again on what failed, until a barrier is proved. Internal. */
@NullMarked
package org.parapet.repair;

import org.jspecify.annotations.NullMarked;
