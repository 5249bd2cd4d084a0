package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A module depends only on those before it, and each keeps to its job. */
class ModuleDirectionTest {
    private static final List<String> MODULES = List.of(
            "hdt-data",
            "family-partitioner",
            "cost-model",
            "query-engine",
            "ldf-protocol",
            "ldf-client",
            "ldf-server",
            "workload-partitioner",
            "graph-embedding",
            "store-updater",
            "ldf-cli",
            "ldf-spark",
            "experiments");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.starlane");

    @Test
    void eachModuleDependsOnlyOnEarlierOnes() throws IOException {
        Path root = Path.of(System.getProperty("starlane.root"));
        List<String> built = named("<module>(.*?)</module>", root.resolve("pom.xml"));
        assertThat(built).contains("hdt-data", "ldf-cli").isSubsetOf(MODULES);
        for (String module : built) {
            List<String> used = named(
                    "<dependency>\\s*<groupId>dev.starlane</groupId>\\s*<artifactId>(.*?)</artifactId>",
                    root.resolve(module).resolve("pom.xml"));
            assertThat(used.isEmpty()).as(module).isEqualTo(module.equals("hdt-data"));
            assertThat(MODULES.subList(0, MODULES.indexOf(module))).as(module).containsAll(used);
        }
    }

    @Test
    void clientAndServerMeetOnlyInTheProtocol() {
        mustNotUse("dev.starlane.server..", "dev.starlane.client..");
        mustNotUse(
                "dev.starlane.client..",
                "dev.starlane.server..",
                "org.eclipse.jetty..",
                "org.glassfish..",
                "jakarta..");
    }

    @Test
    void theCostModelIsPure() {
        mustNotUse(
                "dev.starlane.cost..",
                "java.nio.file..",
                "java.nio.channels..",
                "java.net..",
                "oshi..",
                "dev.starlane.store..");
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage("dev.starlane.cost..")
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(CLASSES);
    }

    @Test
    void libraryCodeDoesNotPrint() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage("dev.starlane.cli..")
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .check(CLASSES);
    }

    private static void mustNotUse(String user, String... used) {
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage(user)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .check(CLASSES);
    }

    private static List<String> named(String pattern, Path pom) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(pom))
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
