/** The HTML report. Internal: it may change in any version. */
@NullMarked
package org.parapet.report;

import org.jspecify.annotations.NullMarked;
