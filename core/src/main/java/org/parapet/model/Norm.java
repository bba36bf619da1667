package org.parapet.model;

import java.util.List;

/** The norm in which a model error is bounded. */
public enum Norm {
    ONE,
    TWO,
    MAX;

    public Norm dual() {
        return switch (this) {
            case ONE -> MAX;
            case TWO -> TWO;
            case MAX -> ONE;
        };
    }

    public Expr of(List<Expr> vector) {
        Expr result =
                this == TWO && vector.size() > 1 ? vector.get(0) : vector.get(0).apply(Op.ABS);
        for (Expr entry : vector.subList(1, vector.size())) {
            result = switch (this) {
                case ONE -> result.plus(entry.apply(Op.ABS));
                case TWO -> result.hypot(entry);
                case MAX -> result.max(entry.apply(Op.ABS));
            };
        }
        return result;
    }
}
