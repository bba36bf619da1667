/** The certificate file and its checker. Trusted. Internal. */
@NullMarked
package org.parapet.certificate;

import org.jspecify.annotations.NullMarked;
