/** Arrays of numbers in NumPy and safetensors files. Internal. */
@NullMarked
package org.parapet.files.arrays;

import org.jspecify.annotations.NullMarked;
