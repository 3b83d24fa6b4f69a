package org.counterweight.estimators.strategies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalsTest {
    private static final String SCORED = Patients.SCORED.flags() + "--strategies always,never ";

    private static void assertRefused(Data data, String flags, String... words) {
        assertThatThrownBy(() -> data.estimate(Data.analysis(flags)))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(words);
    }

    private static int row(Data data, IntPredicate test) {
        return IntStream.range(0, data.rows).filter(test).findFirst().orElseThrow();
    }

    @Test
    void aGapAndARepeatedPeriodNameTheirUnit() {
        Data data = Patients.SCORED.draw(400, 1);
        int second = row(data, i -> data.get("visit")[i] == 3) - 1;
        String unit = "id = " + (int) data.get("id")[second];
        assertRefused(
                data.select(
                        IntStream.range(0, data.rows).filter(i -> i != second).toArray()),
                SCORED,
                unit,
                "none for visit = 2");
        assertRefused(
                data.select(IntStream.concat(IntStream.range(0, data.rows), IntStream.of(second))
                        .toArray()),
                SCORED,
                unit,
                "visit = 2");
    }

    @Test
    void aRowAfterAnEventNamesItsUnit() {
        Data data = Patients.DYING.draw(400, 2);
        int first = row(data, i -> data.get("visit")[i] == 2) - 1;
        data.get("y")[first] = 1;
        assertRefused(
                data,
                Patients.DYING.flags() + "--strategies always,never",
                "id = " + (int) data.get("id")[first],
                "after its event");
    }

    @Test
    void anEventIsNotTakenForAnOutcome() {
        assertRefused(Patients.DYING.draw(400, 3), SCORED, "Give it as --event");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "--strategies always; from 2 to 10",
                "--strategies m,never; not a condition",
                "--strategies alwys,never; alwys",
                "--horizon 9; not a period",
                "--event sex; either --outcome or --event"
            })
    void aWrongCallSaysWhatIsWrong(String flags, String words) {
        assertRefused(Patients.SCORED.draw(400, 4), SCORED + flags, words);
    }

    @Test
    void tooFewFollowersGetAHorizonThatWorks() {
        Data data = Patients.SCORED.draw(600, 5);
        double[] t = data.get("t");
        data.put("t", i -> data.get("visit")[i] == 3 && data.get("id")[i] > 8 ? 0 : t[i]);
        NoSolutionException refusal =
                catchThrowableOfType(NoSolutionException.class, () -> data.estimate(Data.analysis(SCORED)));
        assertThat(refusal).hasMessageContainingAll("At visit = 3", "'always'", "up to visit = 2");
        Data.assertSame(
                data.estimate(Data.analysis(SCORED).following(refusal.remedies().get(0))),
                data.estimate(Data.analysis(SCORED + "--horizon 2")));
    }
}
