package org.sidestep.engine.apps;

import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Match;

/** A packet request of another application, or one of its flows in a switch's first table. */
@AutoValue
public abstract class AppRule {
  /** What the application wants for the packets. */
  public enum Kind {
    /** To get them. */
    PACKET_REQUEST,
    /** To get those that nothing else forwards. */
    TABLE_MISS_REQUEST,
    /** To drop them, as an entry of an access control list. */
    DENY,
    /** To except them from the denials of lower priority in the same switch. */
    ALLOW,
    /** Anything else. */
    FLOW
  }

  public abstract Kind kind();

  /** The application or intent, as the operator knows it. */
  public abstract String owner();

  /** Empty for a request to every switch. */
  public abstract Optional<Dpid> dpid();

  public abstract int priority();

  /** Without whatever the {@link #obstacle} names, and so perhaps wider than the rule. */
  public abstract Match match();

  /** A part of the rule's match that Sidestep's rules cannot express. */
  public abstract Optional<String> obstacle();

  public static Builder builder() {
    return new AutoValue_AppRule.Builder();
  }

  /** Whether it is an entry of an access control list that the edge ports can enforce. */
  final boolean isAclEntry() {
    return (kind() == Kind.DENY || kind() == Kind.ALLOW) && obstacle().isEmpty();
  }

  final boolean isRequest() {
    return kind() == Kind.PACKET_REQUEST || kind() == Kind.TABLE_MISS_REQUEST;
  }

  /** Builds {@link AppRule}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder kind(Kind kind);

    public abstract Builder owner(String owner);

    public abstract Builder dpid(Dpid dpid);

    public abstract Builder priority(int priority);

    public abstract Builder match(Match match);

    public abstract Builder obstacle(String obstacle);

    public abstract AppRule build();
  }
}
