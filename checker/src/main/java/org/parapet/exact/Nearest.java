package org.parapet.exact;

import java.math.BigInteger;
import java.util.List;
import org.parapet.model.DataRegion;

/** Encloses the distance from the states of one box to the nearest point of a data region. */
final class Nearest {
    private final DataRegion region;
    private final List<Span> box;
    private final int bits;
    private final List<Span> inverseScales;
    private BigInteger least = Span.INFINITY;
    private BigInteger most = Span.INFINITY;

    Nearest(DataRegion region, List<Span> box) {
        this.region = region;
        this.box = box;
        this.bits = box.get(0).bits();
        this.inverseScales = region.shape().scales().stream()
                .map(scale -> Span.of(scale.pow(-1), bits))
                .toList();
    }

    Span distance() {
        visit(0, region.size());
        return new Span(least, most, bits);
    }

    /** Each end of the distance is the least of that end over the points. A node too far for both is skipped. */
    private void visit(int from, int to) {
        int node = (from + to) / 2;
        if (from >= to || isTooFar(node)) {
            return;
        }
        Span here = distanceTo(region.point(node), region.point(node));
        least = least.min(here.low());
        most = most.min(here.high());
        int left = (from + node) / 2;
        int right = Math.min((node + 1 + to) / 2, to - 1);
        boolean leftFirst = gap(left).compareTo(gap(right)) <= 0;
        visit(leftFirst ? from : node + 1, leftFirst ? node : to);
        visit(leftFirst ? node + 1 : from, leftFirst ? to : node);
    }

    /** A point is at least as far from the box's farthest state as the node's box is from any one corner. */
    private boolean isTooFar(int node) {
        BigInteger farthest = BigInteger.ZERO;
        for (int axis = 0; axis < box.size(); axis++) {
            Span points = side(region.low(node), region.high(node), axis);
            Span side = box.get(axis);
            BigInteger reach = points.low().subtract(side.low()).max(side.high().subtract(points.high()));
            farthest = farthest.max(
                    Span.point(reach, bits).times(inverseScales.get(axis)).low());
        }
        return farthest.compareTo(most) >= 0 && gap(node).compareTo(least) >= 0;
    }

    private BigInteger gap(int node) {
        return distanceTo(region.low(node), region.high(node)).low();
    }

    private Span distanceTo(double[] low, double[] high) {
        Span distance = Span.point(BigInteger.ZERO, bits);
        for (int axis = 0; axis < box.size(); axis++) {
            distance = distance.max(
                    box.get(axis).minus(side(low, high, axis)).abs().times(inverseScales.get(axis)));
        }
        return distance;
    }

    private Span side(double[] low, double[] high, int axis) {
        return Span.of(low[axis], bits).hull(Span.of(high[axis], bits));
    }
}
