package org.counterweight.engine.install;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.TableReader;
import org.junit.jupiter.api.Test;

class RegistryTest {
    private record Reader(String id, String summary) implements TableReader {
        @Override
        public boolean recognises(String head) {
            return false;
        }

        @Override
        public Table read(Path file, Request request) {
            return Table.empty();
        }
    }

    @Test
    void aDuplicateIdFailsNamingTheProviders() {
        List<Provider> twins = List.of(new Reader("same", "one"), new Reader("same", "other"));
        assertThatThrownBy(() -> new Registry(service -> service.equals(TableReader.class) ? twins : List.of()))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("'same'", "both " + Reader.class.getName());
    }
}
