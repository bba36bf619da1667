/** Proves or refutes a statement. Internal. */
@NullMarked
package org.parapet.verifier;

import org.jspecify.annotations.NullMarked;
