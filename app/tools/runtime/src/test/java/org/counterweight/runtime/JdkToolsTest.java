package org.counterweight.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.counterweight.core.InputException;
import org.junit.jupiter.api.Test;

class JdkToolsTest {
    @Test
    void aToolsOutputComesBackAndItsFailureIsNotSilent() throws IOException {
        assertThat(JdkTools.running().run("jlink", "--version"))
                .startsWith(String.valueOf(Runtime.version().feature()));
        assertThatThrownBy(() -> JdkTools.running().run("jlink", "--no-such-flag"))
                .hasMessageContaining("no-such-flag");
    }

    @Test
    void anImageCannotBeBuiltFromTheClassPath() {
        assertThatThrownBy(ModuleChoice::new).isInstanceOf(InputException.class).hasMessageContaining("module path");
    }
}
