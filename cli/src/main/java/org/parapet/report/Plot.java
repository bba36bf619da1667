package org.parapet.report;

import java.math.BigDecimal;
import java.util.List;

/** An SVG figure with two axes. Paths are in the pixels of its inner area; their styles are in report.css. */
final class Plot {
    static final int WIDTH = 360;
    static final int HEIGHT = 270;
    static final int LOW_HEIGHT = 150;

    private static final int LEFT = 62;
    private static final int RIGHT = 14;
    private static final int TOP = 8;
    private static final int BOTTOM = 42;

    private final Axis across;
    private final Axis up;
    private final int height;
    private final Html body = new Html();

    /** An upward axis without a label is not drawn. */
    Plot(Axis across, Axis up, int height) {
        this.across = across;
        this.up = up;
        this.height = height;
    }

    double x(double value) {
        return WIDTH * across.share(value);
    }

    double y(double value) {
        return height * (1 - up.share(value));
    }

    static String point(char command, double x, double y) {
        return command + Html.pixel(x) + " " + Html.pixel(y);
    }

    static String rectangle(double left, double top, double right, double bottom) {
        return point('M', left, top) + "H" + Html.pixel(right) + "V" + Html.pixel(bottom) + "H" + Html.pixel(left)
                + "Z";
    }

    void path(String style, CharSequence data) {
        if (!data.isEmpty()) {
            body.element("path", "", "class", style, "d", data);
        }
    }

    /** Joins points, each an array of two values. One that is not finite makes a gap. */
    void line(String style, List<double[]> points) {
        StringBuilder data = new StringBuilder();
        boolean joined = false;
        for (double[] point : points) {
            boolean finite = Double.isFinite(point[0]) && Double.isFinite(point[1]);
            if (finite) {
                data.append(point(joined ? 'L' : 'M', x(point[0]), y(point[1]))).append(joined ? "" : "h0");
            }
            joined = finite;
        }
        path("line " + style, data);
    }

    void dots(String style, List<double[]> points) {
        StringBuilder data = new StringBuilder();
        points.forEach(
                point -> data.append(point('M', x(point[0]), y(point[1]))).append("h0"));
        path("dots " + style, data);
    }

    void ring(String style, double[] point) {
        body.element("circle", "", "class", "ring " + style, "cx", x(point[0]), "cy", y(point[1]), "r", 7);
        dots(style, List.of(point));
    }

    void level(double value) {
        path("rule", point('M', 0, y(value)) + "H" + WIDTH);
    }

    void moment(double value) {
        path("rule", point('M', x(value), 0) + "V" + height);
    }

    Html figure(String title, String caption) {
        Html html = new Html().open("figure");
        html.open("figcaption").element("b", title).element("span", caption).close("figcaption");
        String view = "%s %s %s %s".formatted(-LEFT, -TOP, LEFT + WIDTH + RIGHT, TOP + height + BOTTOM);
        html.open("svg", "viewBox", view, "role", "img", "aria-label", title);
        html.open("svg", "width", WIDTH, "height", height).add(body).close("svg");
        StringBuilder frame = new StringBuilder(rectangle(0, 0, WIDTH, height));
        for (BigDecimal tick : across.ticks()) {
            double x = x(tick.doubleValue());
            frame.append(point('M', x, height)).append("v4");
            html.element("text", Html.number(tick), "x", x, "y", height + 17);
        }
        for (BigDecimal tick : up.label().isEmpty() ? List.<BigDecimal>of() : up.ticks()) {
            double y = y(tick.doubleValue());
            frame.append(point('M', 0, y)).append("h-4");
            html.element("text", Html.number(tick), "class", "end", "x", -7, "y", y + 4);
        }
        html.element("path", "", "class", "frame", "d", frame);
        html.element("text", across.label(), "class", "name", "x", WIDTH / 2, "y", height + 35);
        // A v on its side would read as a sign.
        String turn = up.label().length() > 2 ? " rotate(-90)" : "";
        html.element(
                "text",
                up.label(),
                "class",
                "name",
                "transform",
                "translate(%s %s)%s".formatted(13 - LEFT, height / 2, turn));
        return html.close("svg").close("figure");
    }
}
