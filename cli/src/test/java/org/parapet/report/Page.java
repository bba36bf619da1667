package org.parapet.report;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** A report, parsed strictly as XML and queried by XPath. */
public record Page(Document document) {
    private static final Pattern STEP = Pattern.compile("([MLHVZ])([-0-9.]*) ?([-0-9.]*)");

    public static Page read(Path path) throws IOException {
        return of(Files.readString(path));
    }

    static Page of(String html) throws IOException {
        try {
            return new Page(DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .parse(new InputSource(new StringReader(html))));
        } catch (ParserConfigurationException | SAXException e) {
            throw new AssertionError(e);
        }
    }

    public String text(String query) {
        try {
            return XPathFactory.newDefaultInstance().newXPath().evaluate(query, document);
        } catch (XPathExpressionException e) {
            throw new AssertionError(e);
        }
    }

    public double number(String query) {
        return Double.parseDouble(text(query).replaceAll("[,%]", ""));
    }

    public int count(String query) {
        return (int) number("count(" + query + ")");
    }

    /** The pixels that a path's clockwise polygons cover. */
    public double area(String query) {
        double twice = 0;
        double[] first = {0, 0};
        double[] at = first;
        for (Matcher step = STEP.matcher(text(query + "/@d")); step.find(); ) {
            double[] next = switch (step.group(1)) {
                case "H" -> new double[] {Double.parseDouble(step.group(2)), at[1]};
                case "V" -> new double[] {at[0], Double.parseDouble(step.group(2))};
                case "Z" -> first;
                default -> new double[] {Double.parseDouble(step.group(2)), Double.parseDouble(step.group(3))};
            };
            if (step.group(1).equals("M")) {
                first = next;
            } else {
                twice += at[0] * next[1] - next[0] * at[1];
            }
            at = next;
        }
        return twice / 2;
    }
}
