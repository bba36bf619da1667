/** Parapet's public Java API. It stays compatible between versions; every other package is internal and may change. */
@NullMarked
package org.parapet.api;

import org.jspecify.annotations.NullMarked;
