package org.sidestep.planner.read;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.sidestep.engine.model.InvalidInputException;

/** What an SNDlib network means. Both its forms fill this in, with the names that the XML uses. */
final class Sndlib {
  static final String INSTALLED = "preInstalledModule/capacity";
  static final String MODULES = "additionalModules/addModule/capacity";

  final Listing listing = new Listing();
  final List<Entry> demands = new ArrayList<>();
  Entry meta = new Entry(new Place(1, 1));
  boolean geographic = true;

  Listing topology(Consumer<String> warnings) {
    if (listing.edges.isEmpty() && !demands.isEmpty()) {
      throw demands.get(0).place().error("this SNDlib file has demands but no links");
    }
    for (Entry node : listing.nodes) {
      Optional<Double> x = node.get("coordinates/x", Entry::number);
      Optional<Double> y = node.get("coordinates/y", Entry::number);
      if (geographic && x.isPresent() && y.isPresent()) {
        node.putPosition(x.get(), y.get());
      }
    }
    int exponent = exponent(warnings);
    long costed = listing.edges.stream().filter(link -> routingCost(link) > 0).count();
    if (costed > 0 && costed < listing.edges.size()) {
      warnings.accept("only some links have a routing cost, so every link gets cost 1");
    }
    for (Entry link : listing.edges) {
      double capacity = link.get(INSTALLED, Attributes::amount).orElse(0.0);
      if (capacity == 0) {
        capacity = link.all(MODULES, Attributes::largestAmount).orElse(0.0);
        if (capacity > 0) {
          warnings.accept("a link with no capacity installed gets that of its largest module");
        }
      }
      link.putText("capacity", capacity > 0 ? "" + scale(capacity, exponent) : "", link.place());
      link.putText(
          "cost", costed == listing.edges.size() ? "" + routingCost(link) : "", link.place());
    }
    listing.inferDirection(warnings);
    return listing;
  }

  /** A demand's value counts routing units. */
  void demands(DemandList list, Consumer<String> warnings) {
    if (demands.isEmpty()) {
      throw new InvalidInputException("this SNDlib file has no demands");
    }
    int exponent = exponent(warnings);
    for (Entry demand : demands) {
      list.add(
          demand.place(),
          demand.required("demand", "source", name -> list.node(Entry.id(name))),
          demand.required("demand", "target", name -> list.node(Entry.id(name))),
          scale(demand.required("demand", "demandValue", Attributes::amount), exponent)
              * demand.get("routingUnit", Attributes::amount).orElse(1.0));
    }
  }

  /** The power of ten that turns the file's unit into bit/s. */
  private int exponent(Consumer<String> warnings) {
    Optional<Integer> stated =
        meta.get(
            "unit",
            unit -> {
              String name = Entry.text(unit).toUpperCase(Locale.ROOT);
              if (!name.matches("[KMGT]?BITPERSEC")) {
                throw Entry.refusal(unit, "a unit such as MBITPERSEC");
              }
              return 3 * "BKMGT".indexOf(name.charAt(0));
            });
    if (stated.isEmpty()) {
      warnings.accept("the file names no unit, so capacities and demands are read as Mbit/s");
    }
    return stated.orElse(6);
  }

  private static double scale(double amount, int exponent) {
    return BigDecimal.valueOf(amount).scaleByPowerOfTen(exponent).doubleValue();
  }

  private static double routingCost(Entry link) {
    return link.get("routingCost", Attributes::amount).orElse(0.0);
  }
}
