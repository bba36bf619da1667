/** Reading and writing users' files. Internal. */
@NullMarked
package org.parapet.files;

import org.jspecify.annotations.NullMarked;
