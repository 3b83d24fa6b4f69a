package org.counterweight.engine.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A wrong call is refused before any row is fitted, with its cause. */
class PlanTest {
    private final Data data = Data.confounded(300, 1);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--estimand late|does not estimate the LATE",
                "--covariates a,y|is given to both --outcome and --covariates",
                "--covariates a --degre 2|Did you mean 'degree'?",
                "--cluster g,c,z|--cluster takes one column, or two",
                "--cluster g,z --strata c|--strata cannot be joined with two sets of clusters",
                "--confounding-outcome 0.1|applies only with --sensitivity",
                "--covariates a --rank|--rank applies only to the ATE of estimators that give each row an effect",
                "--variance anderson-rubin|applies only to a reduced form",
                "--by c|There is no option 'by'",
                "--outcome y,w|--outcome names 2 columns"
            })
    void aWrongCallIsRefused(String flags, String cause) {
        Analysis analysis = flags.startsWith("--outcome") ? Analysis.of("y,w", "t") : Data.analysis(flags);
        assertThatThrownBy(() -> data.estimate(analysis))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void whatIsRecordedRepeatsTheCall() {
        Estimate first =
                data.estimate(Data.analysis("--covariates a,b --degree 2").withDistributionGaps(10_000));
        Map<String, String> options = new LinkedHashMap<>(first.provenance().options());
        assertThat(options).containsEntry("basis", "power").doesNotContainKey("distribution-gaps");
        options.keySet().removeAll(List.of("treated", "reference", "missing", "level", "seed"));
        Analysis again = Data.analysis("--covariates a,b");
        for (Map.Entry<String, String> option : options.entrySet()) {
            again = again.withOption(option.getKey(), option.getValue());
        }
        assertThat(data.estimate(again).targets()).isEqualTo(first.targets());
    }
}
