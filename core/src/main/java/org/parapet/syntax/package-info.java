/** The meaning of a problem's text. Trusted: the checker reads a certificate's statement with it. Internal. */
@NullMarked
package org.parapet.syntax;

import org.jspecify.annotations.NullMarked;
