import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.learner {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.Learner with
            org.example.learner.RidgeLearner;
}
