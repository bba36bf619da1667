/** Formulas, sets, networks and hybrid systems. Trusted: a certificate means what these classes say. Internal. */
@NullMarked
package org.parapet.model;

import org.jspecify.annotations.NullMarked;
