package org.counterweight.estimators.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.junit.jupiter.api.Test;

class CopiesTest {
    private static Copies of(double[] numbers, double... values) {
        return new Copies(Table.empty().with("m", numbers).with("x", values), "m", Column.of(numbers));
    }

    @Test
    void theIncompleteOriginalIsNoImputation() {
        Copies copies = of(new double[] {0, 0, 2, 1, 1, 2}, 1, Double.NaN, 1, 1, 5, 6);
        assertThat(copies.members()).containsOnlyKeys("1", "2");
        assertThat(copies.members().get("2")).containsExactly(2, 5);
        assertThat(copies.doubts()).extracting(Warning::code).containsExactly("few-imputations");
    }

    @Test
    void aCompleteCopyNumberedZeroIsOne() {
        assertThat(of(new double[] {0, 1}, 3, 4).members()).containsOnlyKeys("0", "1");
    }

    @Test
    void everyRowNeedsANumberAndThereMustBeTwo() {
        assertThatThrownBy(() -> of(new double[] {1, Double.NaN}, 3, 4)).hasMessageContaining("is missing on row 2");
        assertThatThrownBy(() -> of(new double[] {1, 1}, 3, 4)).hasMessageContaining("needs from 2");
    }
}
