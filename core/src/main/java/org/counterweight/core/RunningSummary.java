package org.counterweight.core;

/** The mean, spread and range of values as they arrive. The result does not depend on how many arrive at a time. */
final class RunningSummary {
    /** So many values are summed about the first of them, so that a large offset costs no digits. */
    private static final int PIECE = 1024;

    private long count;
    private double mean;
    private double squares;
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;

    private int inPiece;
    private double origin;
    private double pieceSum;
    private double pieceSquares;

    void add(double[] values, int from, int to) {
        for (int next = from; next < to; ) {
            origin = inPiece == 0 ? values[next] : origin;
            int end = Math.min(to, next + PIECE - inPiece);
            extendPiece(values, next, end);
            inPiece += end - next;
            next = end;
            if (inPiece == PIECE) {
                endPiece();
            }
        }
    }

    private void extendPiece(double[] values, int from, int to) {
        double centre = origin, sum = pieceSum, products = pieceSquares, low = min, high = max;
        for (int i = from; i < to; i++) {
            double value = values[i];
            sum += value - centre;
            products += (value - centre) * (value - centre);
            if (value < low) {
                low = value;
            }
            if (value > high) {
                high = value;
            }
        }
        pieceSum = sum;
        pieceSquares = products;
        min = low;
        max = high;
    }

    private void endPiece() {
        double gap = origin + pieceSum / inPiece - mean;
        double share = inPiece / (double) (count + inPiece);
        squares += pieceSquares - pieceSum * (pieceSum / inPiece) + gap * share * (double) count * gap;
        mean += gap * share;
        count += inPiece;
        inPiece = 0;
        pieceSum = 0;
        pieceSquares = 0;
    }

    /** Ends the values. If one was missing or infinite, the mean is not finite. */
    Column.Spread finish() {
        if (inPiece > 0) {
            endPiece();
        }
        return new Column.Spread(mean, Math.sqrt(Math.max(0, squares) / (double) count), min, max);
    }
}
