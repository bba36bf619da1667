/** Z3 through JavaSMT, in child processes. Trusted by the leaves that rest on it. Internal. */
@NullMarked
package org.parapet.z3;

import org.jspecify.annotations.NullMarked;
