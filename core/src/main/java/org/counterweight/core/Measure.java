package org.counterweight.core;

/**
 * How a stage has the arms' outcomes compared, in place of the estimator's own way.
 *
 * @param contrast opens its description, as "ratio of" does
 * @param subject what is compared, such as "risk by 52"
 * @param scale what kind of number results
 * @param ofRisks whether the things compared are chances, whatever the outcome's range
 */
public record Measure(String contrast, String subject, Scale scale, boolean ofRisks) {
    public String description() {
        return contrast + " " + subject;
    }
}
