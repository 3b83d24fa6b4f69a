package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever flags come together, a call gives a result or a refusal, and never a crash. */
class RandomCallsTest {
    private static final List<String> QUESTIONS = List.of(
            "--outcome y --treatment t",
            "--outcome sick --treatment t",
            "--outcome gappy --treatment t",
            "--outcome y,sick --treatment t",
            "--outcome y --treatment d --instrument t",
            "--outcome y --treatment dose --instrument t,v",
            "--outcome y --treatment d --instrument factor(site)",
            "--outcome y --treatment dose",
            "--outcome y --treatment arm",
            "--outcome y --treatment t --treatment-proxies v --outcome-proxies w",
            "--outcome time --treatment t --event sick --horizon 1",
            "--outcome time --treatment t --event arm --cause 1 --entry start --horizon 1",
            "--outcome y --treatment post --unit unit --time year",
            "--outcome gappy --treatment post --unit unit --time quarter",
            "--outcome sick --treatment post --unit unit --time year --controls not-yet",
            "--outcome y --treatment post --unit unit --time year");

    /** Each is used with its chance, in tenths, and then one of its choices. */
    private static final List<String> FLAGS = List.of(
            "9 --covariates x|--covariates x,own,kind|--covariates own,holed|--covariates kind:x,factor(site)|--covariates factor(unit),factor(year)",
            "4 --by kind|--by half|--by site|--by year",
            "5 --cluster site|--cluster unit|--cluster half|--cluster site,year|--cluster kind",
            "1 --strata half|--strata site",
            "3 --weights weight|--weights sick",
            "3 --degree 1|--degree 2",
            "2 --where unit<12|--where year>2001|--where t==1|--where site==2",
            "3 --trim 0.1|--scale ratio|--quantiles 0.5|--target-means x=0.1|--effect-by x|--rank 2|--sensitivity|--summary restricted-mean",
            "1 --estimand att|--estimand ato|--estimand late",
            "1 --missing indicator|--missing drop|--missing weight",
            "1 --imputation half",
            "2 --variance sandwich|--variance jackknife|--variance weighted-bootstrap --replicates 20|--variance anderson-rubin|--replicate-weights weight,time --replicate-scale 1",
            "1 --estimator regression|--estimator ipw|--estimator 2sls|--estimator aipw|--estimator matching|--estimator naive",
            "2 --weights-out OUT.csv|--report OUT.html|--save OUT.json|--table-out OUT.csv",
            "5 --format json");

    private static Path table(Path folder, Random random) throws IOException {
        StringBuilder text = new StringBuilder(
                "unit,year,quarter,site,half,kind,weight,own,x,holed,v,w,t,d,post,dose,arm,y,gappy,sick,start,time\n");
        int units = 20 + random.nextInt(100);
        for (int unit = 0; unit < units; unit++) {
            double own = random.nextGaussian();
            String same =
                    unit % 9 + "," + unit % 2 + "," + (unit == 7 ? "rare" : "abc".substring(unit % 3, unit % 3 + 1))
                            + "," + (0.5 + random.nextDouble()) + "," + own;
            int start = 2 + random.nextInt(6);
            for (int year = 0; year < 5; year++) {
                double x = random.nextGaussian();
                double hidden = random.nextGaussian();
                int t = x + 2 * random.nextGaussian() > 0 ? 1 : 0;
                double y = t + own + x + hidden + random.nextGaussian();
                double time = Math.exp(random.nextGaussian());
                text.append(Stream.of(
                                unit,
                                2000 + year,
                                (2000 + year / 4) + "Q" + (year % 4 + 1),
                                same,
                                x,
                                random.nextInt(10) == 0 ? "" : random.nextGaussian(),
                                hidden + random.nextGaussian(),
                                hidden + random.nextGaussian(),
                                t,
                                2 * t + hidden > 1 ? 1 : 0,
                                year >= start ? 1 : 0,
                                t + x + hidden,
                                random.nextInt(3),
                                y,
                                random.nextInt(8) == 0 ? "" : y,
                                y > 1 ? 1 : 0,
                                random.nextBoolean() ? 0 : time * random.nextDouble() / 2,
                                time)
                        .map(String::valueOf)
                        .collect(Collectors.joining(",", "", "\n")));
            }
        }
        return Files.writeString(folder.resolve("table.csv"), text);
    }

    private static void call(int seed, int calls, Path folder) throws IOException {
        Random random = new Random(seed);
        Path table = table(folder, random);
        List<String> crashes = new ArrayList<>();
        int answered = 0;
        for (int call = 0; call < calls; call++) {
            String command = random.nextInt(25) == 0 ? "compare" : "estimate";
            String question = QUESTIONS.get(random.nextInt(QUESTIONS.size()))
                    + (command.equals("compare") ? " --estimators calibration,regression" : "");
            List<String> flags = FLAGS.stream()
                    .filter(flag -> random.nextInt(10) < flag.charAt(0) - '0')
                    .map(flag -> flag.substring(2).split("\\|", -1))
                    .map(choices -> " " + choices[random.nextInt(choices.length)])
                    .collect(Collectors.toCollection(ArrayList::new));
            // A call that is refused is tried again with a flag fewer.
            for (int status = 2; status == 2 && !flags.isEmpty(); flags.remove(random.nextInt(flags.size()))) {
                String all = question + String.join("", flags);
                Run run = Run.on(
                        command, table, all.replace("OUT", folder.resolve("out").toString()));
                status = run.status();
                answered += status == 0 ? 1 : 0;
                if (!List.of(0, 2, 3).contains(status) || (run.out() + run.err()).contains("Exception")) {
                    crashes.add(command + " " + all + "\n" + run.err());
                }
            }
        }
        assertThat(crashes).isEmpty();
        assertThat(answered).as("calls with a result").isGreaterThan(calls / 2);
    }

    @Test
    void noCallCrashes(@TempDir Path folder) throws IOException {
        call(0, 20, folder);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    @Tag("slow")
    void norDoesAnyOfMany(int seed, @TempDir Path folder) throws IOException {
        call(seed, 100, folder);
    }

    static IntStream seeds() {
        return IntStream.rangeClosed(1, Integer.getInteger("counterweight.seeds", 4));
    }
}
