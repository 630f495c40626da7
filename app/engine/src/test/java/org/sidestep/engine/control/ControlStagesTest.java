package org.sidestep.engine.control;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ControlStagesTest {
  private static final String CONTROL = Controller.class.getPackageName();

  /** What the stages share, the stages in their order, and the previews beside them. */
  private static final List<String> ORDER =
      Stream.of("", ".observe", ".decide", ".compile", ".apply", ".publish", ".preview")
          .map(CONTROL::concat)
          .collect(Collectors.toList());

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(CONTROL);

  @Test
  void everyPackageHasItsPlaceInTheOrder() {
    noClasses().should().resideOutsideOfPackages(ORDER.toArray(new String[0])).check(CLASSES);
  }

  @Test
  void noStageImportsALaterOne() {
    for (int stage = 0; stage < ORDER.size() - 1; stage++) {
      noClasses()
          .that()
          .resideInAPackage(ORDER.get(stage))
          .and()
          .doNotBelongToAnyOf(Controller.class)
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(ORDER.subList(stage + 1, ORDER.size()).toArray(new String[0]))
          .check(CLASSES);
    }
  }

  @Test
  void noStageKnowsTheController() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Controller.class)
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Controller.class)
        .check(CLASSES);
  }

  @Test
  void nothingReadsTheSystemsTimeButTheScheduler() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(ThreadScheduler.class)
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(Clock.class, "systemUTC")
        .check(CLASSES);
  }
}
