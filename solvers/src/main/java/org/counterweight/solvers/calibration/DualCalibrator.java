package org.counterweight.solvers.calibration;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.StandardOptions;

/** Calibrates arms by maximising the dual objective, on the terms that the user or the data choose. */
public final class DualCalibrator implements Calibrator {
    @Override
    public Calibration calibrate(Task task, Arms arms, Optional<Arm> focal, String remedy) {
        Settings settings = task.settings();
        OptionalInt degree = settings.get(StandardOptions.DEGREE_OR_AUTO);
        boolean interactions = settings.get(StandardOptions.INTERACTIONS);
        ArmBalancer balancer = new ArmBalancer(task, arms, focal, settings.get(StandardOptions.OBJECTIVE));
        if (StandardOptions.searches(settings)) {
            return new FoundBalance(task, arms, focal, balancer, remedy).calibrate();
        }
        if (degree.isEmpty()) {
            List<Terms> ladder = task.sieve().ladder(interactions, arms.smallest()).stream()
                    .map(task::including)
                    .toList();
            try {
                return SizeSelector.choose(task, balancer, ladder, remedy);
            } catch (NoSolutionException inexact) {
                return LeastRidge.calibrate(task, arms, focal, balancer, ladder.get(0))
                        .orElseThrow(() -> inexact);
            }
        }
        Terms terms = task.including(task.sieve().terms(degree.getAsInt(), interactions));
        String advice = degree.getAsInt() > 1 ? "Try a lower --degree. " + remedy : remedy;
        return balancer.balance(terms, advice).calibration(Optional.empty());
    }

    @Override
    public Calibration calibrate(Task task, Arms arms, Optional<Arm> focal, Terms terms, String remedy) {
        ArmBalancer balancer =
                new ArmBalancer(task, arms, focal, task.settings().get(StandardOptions.OBJECTIVE));
        return StandardOptions.isAutomatic(task.settings())
                ? new FoundBalance(task, arms, focal, balancer, remedy).calibrate(terms)
                : balancer.balance(terms, remedy).calibration(Optional.empty());
    }

    @Override
    public Calibration calibrate(Task task, Arms arms, Map<Arm, Terms> terms, DualObjective objective, String remedy) {
        return new ArmBalancer(task, arms, Optional.empty(), objective)
                .balance(terms, remedy)
                .calibration(Optional.empty());
    }
}
