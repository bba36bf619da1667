/** The search for proofs and counterexamples. It only proposes; the checker decides. Internal. */
@NullMarked
package org.parapet.search;

import org.jspecify.annotations.NullMarked;
