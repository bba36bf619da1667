/** The paper's Propositions on the nets that the demonstrations give. Internal. */
@NullMarked
package org.parapet.nets;

import org.jspecify.annotations.NullMarked;
