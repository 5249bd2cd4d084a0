package dev.starlane.experiments.internal.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.LineAndShapeRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.category.CategoryDataset;
import org.jfree.data.category.DefaultCategoryDataset;

/** Draws one column of some rows as PNG. */
final class Charts {
    private static final int WIDTH = 900;
    private static final int BAR_PIXELS = 20;
    private static final List<Integer> COLOURS =
            List.of(0x0072B2, 0xE69F00, 0x009E73, 0xD55E00, 0xCC79A7, 0x56B4E9, 0x777777, 0x882255, 0x999933, 0x000000);

    private final DefaultCategoryDataset values = new DefaultCategoryDataset();
    private final Set<List<String>> incomplete = new HashSet<>();
    private final String valueAxis;
    private final String categoryAxis;

    /** Categories and series are each named by columns, given with spaces between them. */
    Charts(List<Row> rows, String value, String categories, String series) {
        this.valueAxis = value.replace('_', ' ');
        this.categoryAxis = categories.replace(" ", ", ").replace('_', ' ');
        for (Row row : rows) {
            if (Double.isNaN(row.number(value))) continue;
            values.addValue(row.number(value), label(row, series), label(row, categories));
            if (row.number("correct") < row.number("queries")) {
                incomplete.add(List.of(label(row, series), label(row, categories)));
            }
        }
    }

    private static String label(Row row, String columns) {
        return Arrays.stream(columns.split(" ", -1))
                .map(row::text)
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(", "));
    }

    byte[] bars(String title) throws IOException {
        JFreeChart chart = ChartFactory.createBarChart(
                title, categoryAxis, valueAxis, values, PlotOrientation.HORIZONTAL, true, false, false);
        CategoryPlot plot = chart.getCategoryPlot();
        plot.getRangeAxis().setUpperMargin(0.25);
        plot.getDomainAxis().setCategoryMargin(0.15);
        plot.getDomainAxis().setLowerMargin(0.01);
        plot.getDomainAxis().setUpperMargin(0.01);
        var bars = (BarRenderer) plot.getRenderer();
        bars.setBarPainter(new StandardBarPainter());
        bars.setItemMargin(0.05);
        bars.setDefaultItemLabelsVisible(true);
        bars.setDefaultItemLabelGenerator(new Labels(incomplete));
        return png(chart, 170 + BAR_PIXELS * values.getColumnCount() * (values.getRowCount() + 1));
    }

    byte[] lines(String title) throws IOException {
        JFreeChart chart = ChartFactory.createLineChart(title, categoryAxis, valueAxis, values);
        var lines = (LineAndShapeRenderer) chart.getCategoryPlot().getRenderer();
        lines.setDefaultShapesVisible(true);
        lines.setAutoPopulateSeriesStroke(false);
        lines.setDefaultStroke(new BasicStroke(2));
        return png(chart, 520);
    }

    private byte[] png(JFreeChart chart, int height) throws IOException {
        chart.getTitle().setFont(new Font(Font.SANS_SERIF, Font.BOLD, 16));
        CategoryPlot plot = chart.getCategoryPlot();
        plot.setBackgroundPaint(Color.WHITE);
        plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
        plot.setOutlineVisible(false);
        for (int series = 0; series < values.getRowCount(); series++) {
            plot.getRenderer().setSeriesPaint(series, new Color(COLOURS.get(series % COLOURS.size())));
        }
        return ChartUtils.encodeAsPNG(chart.createBufferedImage(WIDTH, height));
    }

    /** The bar of a run that lost queries is shorter than it should be, and must say so. */
    private static final class Labels extends StandardCategoryItemLabelGenerator {
        private static final long serialVersionUID = 1L;

        private final transient Set<List<String>> incomplete;

        Labels(Set<List<String>> incomplete) {
            this.incomplete = incomplete;
        }

        @Override
        public String generateLabel(CategoryDataset data, int series, int category) {
            Number value = data.getValue(series, category);
            if (value == null) return "";
            return Row.format(value.doubleValue())
                    + (incomplete.contains(List.of(
                                    data.getRowKey(series).toString(),
                                    data.getColumnKey(category).toString()))
                            ? " (incomplete)"
                            : "");
        }
    }
}
