/** Reads and writes networks as ONNX. Internal. */
@NullMarked
package org.parapet.files.onnx;

import org.jspecify.annotations.NullMarked;
