package org.parapet.files.onnx;

import java.util.List;
import org.parapet.files.arrays.NumberType;

/** What a name in a graph stands for: a constant, or a function of the network's input. */
sealed interface Value permits Tensor, Signal {
    NumberType type();

    List<Integer> shape();
}
