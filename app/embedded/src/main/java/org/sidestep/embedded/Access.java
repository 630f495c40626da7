package org.sidestep.embedded;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** What the two listeners demand of those who connect. */
@AutoValue
public abstract class Access {
  abstract Optional<Token> token();

  abstract Optional<Tls> tls();

  public static Access of(Optional<Token> token, Optional<Tls> tls) {
    return new AutoValue_Access(token, tls);
  }

  /** Neither a token nor a certificate, which keeps the REST API to loopback. */
  public static Access open() {
    return of(Optional.empty(), Optional.empty());
  }
}
