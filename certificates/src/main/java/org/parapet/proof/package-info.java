/** The obligations and the rules that close their cells. Trusted. Internal. */
@NullMarked
package org.parapet.proof;

import org.jspecify.annotations.NullMarked;
