package dev.starlane.family.internal;

/** A measured ratio, such as seconds per step, in which recent and large measurements count most. Thread-safe. */
public final class RunningRatio {
    private final double horizon;
    private double numerator;
    private double denominator;

    /**
     * Starts from a guess that the first real measurements outweigh.
     *
     * @param horizon how much denominator it takes for a measurement to fade to a third
     */
    public RunningRatio(double guess, double horizon) {
        this.horizon = horizon;
        this.denominator = horizon / 100;
        this.numerator = guess * denominator;
    }

    public synchronized void add(double moreNumerator, double moreDenominator) {
        double kept = Math.exp(-moreDenominator / horizon);
        numerator = numerator * kept + moreNumerator;
        denominator = denominator * kept + moreDenominator;
    }

    public synchronized double value() {
        return numerator / denominator;
    }
}
