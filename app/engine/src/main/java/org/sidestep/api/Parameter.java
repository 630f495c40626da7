package org.sidestep.api;

import com.google.common.base.CaseFormat;
import java.util.List;
import java.util.Optional;

/**
 * Describes one input of a command. It is a parameter of a route under its name, such as {@code
 * dryRun}, and an option of both shells in the form {@code --dry-run}.
 */
public final class Parameter {
  /** What a shell reads for a parameter. */
  public enum ValueKind {
    TEXT,
    LIST,
    FLAG,
    WHOLE,
    NUMBER,
    FILE
  }

  /** The names in a running network that Karaf offers as completions. */
  public enum NameKind {
    SWITCH,
    LINK,
    LINK_OR_SWITCH,
    ENDPOINT,
    DRAIN,
    LSP
  }

  private final ValueKind kind;
  private final String name;
  private final String label;
  private final String meaning;
  private String option;
  private String fallback = "";
  private List<String> choices = List.of();
  private int least;
  private int most;
  private boolean required;
  private Optional<NameKind> names = Optional.empty();

  private Parameter(ValueKind kind, String name, String label, String meaning) {
    this.kind = kind;
    this.name = name;
    this.label = label;
    this.meaning = meaning;
    option = "--" + CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_HYPHEN, name);
  }

  /**
   * An option with a value.
   *
   * @param label what stands for the value in a help text
   * @param meaning one or more sentences, without the last full stop
   */
  static Parameter of(ValueKind kind, String name, String label, String meaning) {
    return new Parameter(kind, name, label, meaning);
  }

  static Parameter text(String name, String label, String meaning) {
    return of(ValueKind.TEXT, name, label, meaning);
  }

  static Parameter list(String name, String label, String meaning) {
    return of(ValueKind.LIST, name, label, meaning + ". It may be repeated");
  }

  static Parameter whole(String name, String label, int least, int most, String meaning) {
    Parameter whole = of(ValueKind.WHOLE, name, label, meaning);
    whole.least = least;
    whole.most = most;
    return whole;
  }

  static Parameter flag(String name, String meaning) {
    return of(ValueKind.FLAG, name, "", meaning).oneOf("true", "false").orElse("false");
  }

  /** A flag of the shells that sets a route's parameter from its usual value to the flag's name. */
  static Parameter flag(String name, String usual, String flag, String meaning) {
    Parameter choice = flag(name, meaning).oneOf(usual, flag).orElse(usual);
    choice.option = "--" + flag;
    return choice;
  }

  /** Makes this an argument, which the shells take by its position. */
  Parameter argument(boolean needed) {
    option = "";
    required = needed;
    return this;
  }

  Parameter oneOf(String... values) {
    choices = List.of(values);
    return this;
  }

  Parameter orElse(Object value) {
    fallback = value.toString();
    return this;
  }

  Parameter naming(NameKind offered) {
    names = Optional.of(offered);
    return this;
  }

  public ValueKind kind() {
    return kind;
  }

  public String name() {
    return name;
  }

  public String label() {
    return label;
  }

  /** The option of the shells; empty for an argument. */
  public String option() {
    return option;
  }

  /** The meaning, with the default. */
  public String help() {
    boolean shown = !fallback.isEmpty() && kind != ValueKind.FLAG;
    return meaning + (shown ? " (default: " + fallback + ")." : ".");
  }

  /** Empty if there is none. */
  public String defaultValue() {
    return fallback;
  }

  /** Empty if any value will do. */
  public List<String> choices() {
    return choices;
  }

  /** What a flag that is given sets the parameter to. */
  public String flagValue() {
    return choices.get(1 - choices.indexOf(fallback));
  }

  public int least() {
    return least;
  }

  public int most() {
    return most;
  }

  public boolean isRequired() {
    return required;
  }

  public Optional<NameKind> names() {
    return names;
  }
}
