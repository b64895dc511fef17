package nostr.sluice.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A certificate for {@link #HOST} and its key, from an authority that is made for the tests. */
public enum TestCertificate {
  EC,
  RSA;

  public static final String HOST = "relay.test";
  public static final String PASSWORD = "secret";

  private static final Path FILE = Path.of("target/test-certificates.p12");
  private static final Map<String, KeyStore.PrivateKeyEntry> ENTRIES = load();

  /** A trust store that holds the authority alone. */
  public static Path trustStore(Path folder) throws IOException, GeneralSecurityException {
    Path file = folder.resolve("trust.p12");
    try (OutputStream out = Files.newOutputStream(file)) {
      authority().store(out, PASSWORD.toCharArray());
    }
    return file;
  }

  /** For a client that trusts the authority, or a server that shows this certificate. */
  public SSLContext context() throws IOException, GeneralSecurityException {
    // Storing a key in a PKCS12 store takes thousands of rounds of hashing; in JKS it takes none.
    var own = KeyStore.getInstance("JKS");
    own.load(null, null);
    var password = new KeyStore.PasswordProtection(PASSWORD.toCharArray());
    own.setEntry(name(), ENTRIES.get(name()), password);
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(own, password.getPassword());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(authority());
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  public X509Certificate x509() {
    return (X509Certificate) ENTRIES.get(name()).getCertificate();
  }

  public void writeChain(Path file) throws IOException, GeneralSecurityException {
    var chain = new StringBuilder();
    for (var certificate : ENTRIES.get(name()).getCertificateChain()) {
      chain.append(pem("CERTIFICATE", certificate.getEncoded()));
    }
    Files.writeString(file, chain);
  }

  public void writeKey(Path file) throws IOException {
    Files.writeString(file, pem("PRIVATE KEY", ENTRIES.get(name()).getPrivateKey().getEncoded()));
  }

  /** An EC key that belongs to no certificate. */
  public static void writeUnrelatedKey(Path file) throws IOException, GeneralSecurityException {
    var key = KeyPairGenerator.getInstance("EC").generateKeyPair().getPrivate();
    Files.writeString(file, pem("PRIVATE KEY", key.getEncoded()));
  }

  private static String pem(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
        .formatted(label, Base64.getMimeEncoder().encodeToString(der));
  }

  private static KeyStore authority() throws IOException, GeneralSecurityException {
    var store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setCertificateEntry("ca", ENTRIES.get("ca").getCertificate());
    return store;
  }

  /** Each run of keytool takes about a second, so the file is kept for other JVMs and builds. */
  private static Map<String, KeyStore.PrivateKeyEntry> load() {
    try {
      if (!Files.exists(FILE)) {
        Files.move(generate(), FILE, StandardCopyOption.ATOMIC_MOVE);
      }
      var password = new KeyStore.PasswordProtection(PASSWORD.toCharArray());
      var store = KeyStore.getInstance(FILE.toFile(), password.getPassword());
      var entries = new HashMap<String, KeyStore.PrivateKeyEntry>();
      for (String alias : List.of("ca", "EC", "RSA")) {
        entries.put(alias, (KeyStore.PrivateKeyEntry) store.getEntry(alias, password));
      }
      return entries;
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Path generate() {
    Path file = FILE.resolveSibling(UUID.randomUUID() + ".p12");
    keytool(file, "-alias ca -keyalg EC -dname CN=authority -ext bc:c");
    for (String type : List.of("EC", "RSA")) {
      keytool(
          file,
          "-alias %s -keyalg %<s -signer ca -dname CN=%s -ext san=dns:%<s".formatted(type, HOST));
    }
    return file;
  }

  private static void keytool(Path file, String arguments) {
    var command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    command.addAll(
        List.of(
            "-J-XX:TieredStopAtLevel=1",
            "-J-Dkeystore.pkcs12.keyPbeIterationCount=1",
            "-J-Dkeystore.pkcs12.certPbeIterationCount=1",
            "-J-Dkeystore.pkcs12.macIterationCount=1",
            "-genkeypair",
            "-validity",
            "3650",
            "-keystore",
            file.toString(),
            "-storepass",
            PASSWORD));
    command.addAll(List.of(arguments.split(" ", -1)));
    ExternalPrograms.run(command.toArray(String[]::new));
  }
}
