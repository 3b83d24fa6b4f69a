package org.counterweight.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.report.TextPage;
import org.counterweight.studies.SimulationDesign;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point: it builds the commands and runs one. */
@Command(
        name = "counterweight",
        description = "Estimates causal treatment effects by balancing.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 110)
public final class Main {

    private static final String PLUGINS = "--plugins";

    private final List<Path> plugins = new ArrayList<>();

    private Main() {}

    @CommandLine.Option(
            names = "--verbose",
            scope = ScopeType.INHERIT,
            order = 1000,
            description = "Log the solvers' progress to standard error.")
    void verbose(boolean verbose) {
        // Under Spark the logs are its own, and Logback is absent.
        if (verbose && LoggerFactory.getILoggerFactory().getClass().getName().startsWith("ch.qos.logback")) {
            Logging.beVerbose(true);
        }
    }

    @CommandLine.Option(
            names = PLUGINS,
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            order = 999,
            description = "A folder of plugin jars to load.")
    void plugins(List<Path> folders) {
        folders.stream().filter(folder -> !plugins.contains(folder)).forEach(plugins::add);
    }

    /** Plugins add flags, so they load before the arguments are parsed. A runtime image names its own in a property. */
    static List<Path> pluginFolders(String[] arguments) {
        List<Path> folders = new ArrayList<>(Stream.ofNullable(System.getProperty("counterweight.plugins"))
                .map(Path::of)
                .toList());
        for (int i = 0; i < arguments.length; i++) {
            if (arguments[i].startsWith(PLUGINS + "=")) {
                folders.add(Path.of(arguments[i].substring(PLUGINS.length() + 1)));
            } else if (arguments[i].equals(PLUGINS) && i + 1 < arguments.length) {
                folders.add(Path.of(arguments[i + 1]));
            }
        }
        return folders;
    }

    public static void main(String[] arguments) {
        System.exit(
                arguments.length == 2 && arguments[0].equals(Server.FLAG)
                        ? new Server(writer(FileDescriptor.out), Long.parseLong(arguments[1])).serve()
                        : run(arguments, new LocalBackend()));
    }

    /** Runs one command on the standard streams and returns its exit status. */
    public static int run(String[] arguments, Backend backend) {
        return run(arguments, backend, writer(FileDescriptor.out), writer(FileDescriptor.err));
    }

    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), StandardCharsets.UTF_8)));
    }

    /** Runs one command and returns its exit status. */
    public static int run(String[] given, PrintWriter out, PrintWriter err) {
        return run(given, new LocalBackend(), out, err);
    }

    /** The same, with tables read and estimated by a backend. */
    public static int run(String[] given, Backend backend, PrintWriter out, PrintWriter err) {
        return run(
                given,
                backend,
                out,
                err,
                arguments -> engine(arguments, new FrameReader(out, columns -> System.in.read() >= 0)));
    }

    /** The reader is installed only for a client's call. */
    static Counterweight engine(String[] arguments, FrameReader frames) {
        Installation installation = Installation.standard().withSyntax(ClientSyntax.current());
        for (Path folder : pluginFolders(arguments)) {
            installation = installation.withPlugins(folder);
        }
        return Counterweight.create(ClientFlag.isAmong(arguments) ? installation.with(frames) : installation);
    }

    /** The function gives the engine for the arguments, once any configuration file is written out. */
    static int run(
            String[] given,
            Backend backend,
            PrintWriter out,
            PrintWriter err,
            Function<String[], Counterweight> engines) {
        int status;
        Failures early = Failures.of(List.of(given), out, err);
        try {
            ConfigFile config = ConfigFile.expand(given);
            String[] arguments = config.arguments();
            Failures failures = Failures.of(List.of(arguments), out, err);
            early = failures;
            Counterweight engine = engines.apply(arguments);
            status = commandLine(engine, backend, err)
                    .setExecutionStrategy(
                            backend instanceof LocalBackend
                                    ? new SparkHandover(List.of(given), failures)
                                    : new CommandLine.RunLast())
                    .setOut(out)
                    .setErr(err)
                    .setParameterExceptionHandler((wrong, all) -> failures.misuse(wrong))
                    .setExecutionExceptionHandler((failure, command, parsed) -> failures.report(failure))
                    .execute(config.arguments(ProviderFlags.ofTables(engine.catalog())));
        } catch (RuntimeException | OutOfMemoryError | LinkageError | StackOverflowError failure) {
            status = early.report(failure);
        }
        if (out.checkError() && status == 0) {
            status = new Failures(err, Optional.empty())
                    .report(new InputException("The result could not be written. Check the disk or the pipe."));
        }
        err.flush();
        return status;
    }

    private static CommandLine commandLine(Counterweight engine, Backend backend, PrintWriter err) {
        CommandLine estimate = new CommandLine(new EstimateCommand(engine, backend));
        Stream.concat(
                        engine.catalog().notices().stream(),
                        ProviderFlags.add(estimate.getCommandSpec(), engine.catalog()).stream())
                .forEach(notice -> err.println(TextPage.plain("Notice: " + notice)));
        CommandLine compare = new CommandLine(new CompareCommand(engine, backend));
        ProviderFlags.add(compare.getCommandSpec(), engine.catalog());
        CommandLine balance = new CommandLine(new BalanceCommand(engine, backend));
        ProviderFlags.add(balance.getCommandSpec(), engine.catalog());
        CommandLine predict = new CommandLine(new PredictCommand(engine, backend));
        ProviderFlags.add(predict.getCommandSpec(), engine.catalog().all(TableReader.class), engine.catalog());
        Main main = new Main();
        CommandLine root = new CommandLine(main);
        root.getCommandSpec().version("counterweight " + Counterweight.version());
        CommandLine simulate = new CommandLine(new SimulateCommand());
        ProviderFlags.add(simulate.getCommandSpec(), SimulationDesign.all(), engine.catalog());
        CommandLine study = new CommandLine(new StudyCommand(engine));
        ProviderFlags.add(
                study.getCommandSpec(),
                Stream.concat(
                                SimulationDesign.all().stream(),
                                engine.catalog().all().stream().filter(provider -> !(provider instanceof TableReader)))
                        .toList(),
                engine.catalog());
        root.addSubcommand(estimate)
                .addSubcommand(compare)
                .addSubcommand(balance)
                .addSubcommand(predict)
                .addSubcommand(simulate)
                .addSubcommand(study)
                .addSubcommand(new PluginsCommand(engine.catalog()))
                .addSubcommand(new RuntimeCommand(main.plugins))
                .addSubcommand(new CompletionCommand())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false);
        GroupedHelp.apply(estimate, engine.catalog());
        GroupedHelp.apply(compare, engine.catalog());
        return root;
    }
}
