package org.sidestep.engine;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses ENGINE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.sidestep.engine", "org.sidestep.api");

  @Test
  void importsPointOneWay() {
    slices().matching("org.sidestep.engine.(*)..").should().beFreeOfCycles().check(ENGINE);
  }

  @Test
  void theAlgorithmsKnowNothingOfTheApi() {
    noClasses()
        .that()
        .resideInAPackage("org.sidestep.engine..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.sidestep.api..")
        .check(ENGINE);
  }

  @Test
  void theVerifierKnowsNothingOfHowRulesAreMade() {
    noClasses()
        .that()
        .resideInAPackage("..engine.verify..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..engine.pipeline..", "..engine.sbr..")
        .orShould()
        .dependOnClassesThat()
        .haveSimpleName("RoutingTables")
        .check(ENGINE);
  }

  @Test
  void theEngineNeedsOnlyJGraphTAndWhatOnosProvides() {
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "",
            "java..",
            "org.sidestep.engine..",
            "org.sidestep.api..",
            "com.google..",
            "com.fasterxml.jackson..",
            "org.slf4j..",
            "org.jgrapht..",
            "org.jspecify..")
        .check(ENGINE);
  }
}
