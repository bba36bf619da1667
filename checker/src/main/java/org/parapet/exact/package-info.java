/** The second opinion: leaves derived again on integers of any length, with no code of the fast kernel. Internal. */
@NullMarked
package org.parapet.exact;

import org.jspecify.annotations.NullMarked;
