/** The command line. Its commands, flags, exit codes and JSON are public; its classes are internal. */
@NullMarked
package org.parapet.cli;

import org.jspecify.annotations.NullMarked;
