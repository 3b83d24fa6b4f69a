package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.algebra.Student;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default interval of an instrument's ratio. */
class WeakInstrumentTest {
    private static Data weak(double strength, long seed) {
        Data data = new Data(500, seed);
        double[] z = data.put("z", i -> data.random.nextGaussian());
        data.put("idle", i -> data.random.nextGaussian());
        data.put("g", i -> i % 15);
        double[] hidden = data.put("hidden", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> strength * z[i] + hidden[i]);
        data.put("y", i -> t[i] + hidden[i] + 0.2 * data.random.nextGaussian());
        return data;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--cluster g"})
    void itsPValueIsTheReducedForms(String flags) {
        Data data = weak(0.2, 1);
        Estimate ratio = data.estimate(Data.analysis("--instrument z " + flags));
        TargetEstimate reduced = ratio.targets().get(2);
        assertThat(reduced.name().id()).isEqualTo("reduced-form");
        assertThat(ratio.intervalMethod()).isEqualTo(IntervalMethod.ANDERSON_RUBIN);
        assertThat(ratio.andersonRubinSet()).contains(ratio.confidenceSet());
        assertThat(new Student(ratio.degreesOfFreedom()).pValue(reduced.value() / reduced.standardError()))
                .isCloseTo(ratio.pValue(), within(1e-9));
    }

    @Test
    void aFewInstrumentsTakeItOnlyIfTheyAreWeak() {
        Estimate weak = weak(0.01, 2).estimate(Data.analysis("--instrument z,idle"));
        assertThat(weak.intervalMethod()).isEqualTo(IntervalMethod.ANDERSON_RUBIN);
        assertThat(weak.warnings())
                .filteredOn(warning -> warning.code().equals("weak-instrument"))
                .singleElement()
                .matches(warning -> warning.remedies().isEmpty());
        assertThat(weak(1, 2).estimate(Data.analysis("--instrument z,idle")).intervalMethod())
                .isEqualTo(IntervalMethod.WALD);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"z", "z --cluster g", "z,idle"})
    void itCoversWhereFIsNearThree(String instrument) {
        MonteCarlo study = MonteCarlo.of(
                "weak " + instrument, seed -> weak(0.06, seed).table(), 1, 800, "--instrument " + instrument);
        assertThat(study.coverage()).isBetween(0.925, 0.975);
    }
}
