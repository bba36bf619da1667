/** The check command: audits certificates, compares them with files, and reports. Internal. */
@NullMarked
package org.parapet.checker;

import org.jspecify.annotations.NullMarked;
