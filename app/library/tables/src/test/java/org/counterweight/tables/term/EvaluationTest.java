package org.counterweight.tables.term;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvaluationTest {
    private static final Table TABLE =
            Table.empty().with("x", new double[] {1, 4, -9}).with("kind", new String[] {"a", "b", null});

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"x^2-1|15", "-x^2|-16", "2*x+1>8|1", "max(x,5)|5", "(kind==\"b\")*x|4", "missing(kind)|0"})
    void aTermHasItsUsualMeaning(String term, double second) {
        assertThat(Evaluation.column(TABLE, term, false, row -> {}).value(1)).isEqualTo(second);
    }

    @Test
    void aRowWhereItIsUndefinedIsToldOf() {
        List<Integer> undefined = new ArrayList<>();
        assertThat(Evaluation.column(TABLE, "sqrt(x)", false, undefined::add).value(2))
                .isNaN();
        assertThat(undefined).containsExactly(2);
    }

    @Test
    void aMisspeltColumnIsSuggested() {
        assertThatThrownBy(() -> Evaluation.column(TABLE, "kinds", true, row -> {}))
                .hasMessageContaining("Did you mean 'kind'?");
    }
}
