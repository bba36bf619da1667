package org.parapet.cli;

import org.parapet.command.CommonOptions;

/** The options of every long command, which the separate checker shares. */
final class RunOptions extends CommonOptions {}
