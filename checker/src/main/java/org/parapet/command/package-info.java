/** What the parapet command and the separate checker share: options, exit codes and error handling. Internal. */
@NullMarked
package org.parapet.command;

import org.jspecify.annotations.NullMarked;
