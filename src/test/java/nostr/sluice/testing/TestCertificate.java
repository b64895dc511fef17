package nostr.sluice.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import nostr.sluice.nostr.Hex;

/** A certificate for {@link #HOST} and its key, from an authority that is made for the tests. */
public enum TestCertificate {
  EC,
  RSA;

  public static final String HOST = "relay.test";
  public static final String PASSWORD = "secret";

  private static final Path FILE = generate();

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
    KeyStore own = emptyStore();
    var password = new KeyStore.PasswordProtection(PASSWORD.toCharArray());
    own.setEntry(name(), entry(name()), password);
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(own, password.getPassword());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(authority());
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  public X509Certificate x509() throws IOException, GeneralSecurityException {
    return (X509Certificate) entry(name()).getCertificate();
  }

  public void writeChain(Path file) throws IOException, GeneralSecurityException {
    var chain = new StringBuilder();
    for (var link : entry(name()).getCertificateChain()) {
      chain.append(pem("CERTIFICATE", link.getEncoded()));
    }
    Files.writeString(file, chain);
  }

  public void writeKey(Path file) throws IOException, GeneralSecurityException {
    Files.writeString(file, pem("PRIVATE KEY", entry(name()).getPrivateKey().getEncoded()));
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
    KeyStore store = emptyStore();
    store.setCertificateEntry("ca", entry("ca").getCertificate());
    return store;
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    var store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static KeyStore.PrivateKeyEntry entry(String alias)
      throws IOException, GeneralSecurityException {
    char[] password = PASSWORD.toCharArray();
    return (KeyStore.PrivateKeyEntry)
        KeyStore.getInstance(FILE.toFile(), password)
            .getEntry(alias, new KeyStore.PasswordProtection(password));
  }

  private static Path generate() {
    Path file = Path.of(System.getProperty("java.io.tmpdir"), "sluice-" + Hex.random(8) + ".p12");
    file.toFile().deleteOnExit();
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
            "-genkeypair",
            "-keystore",
            file.toString(),
            "-storepass",
            PASSWORD));
    command.addAll(List.of(arguments.split(" ", -1)));
    ExternalPrograms.run(command.toArray(String[]::new));
  }
}
