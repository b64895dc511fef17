package nostr.sluice.config;

import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.config.bind.ValueTypes.TEXT;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Optional;
import javax.net.ssl.X509KeyManager;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;

/** The certificate of the client port. The files are read once, so a renewal makes a new value. */
public record TlsSettings(Path certFile, Path keyFile, Buffer cert, Buffer key) {
  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<String> CERT =
      SECTION.required(
          "cert",
          TEXT,
          "name the PEM file with the certificate chain",
          "The PEM file with the certificate chain.");
  private static final Definition<String> KEY =
      SECTION.required(
          "key",
          TEXT,
          "name the PEM file with the private key",
          "The PEM file with the private key: RSA or EC, and not encrypted.");

  private static final int MAX_BYTES = 1 << 20;

  public static Optional<TlsSettings> read(Setting setting) {
    if (!setting.isSet()) {
      return Optional.empty();
    }
    Setting cert = setting.section().get(CERT);
    Setting key = setting.section().get(KEY);
    Path certFile = cert.asFile().orElse(null);
    Path keyFile = key.asFile().orElse(null);
    if (certFile == null || keyFile == null) {
      return Optional.empty();
    }
    try {
      var pair = new TlsSettings(certFile, keyFile, contents(certFile), contents(keyFile));
      if (pair.keyFitsCertificate()) {
        return Optional.of(pair);
      }
      key.problem("is not the key of the certificate in " + certFile);
    } catch (Exception e) {
      setting.problem(
          "needs a PEM certificate and an unencrypted RSA or EC key: " + e.getMessage());
    }
    return Optional.empty();
  }

  public PemKeyCertOptions options() {
    return new PemKeyCertOptions().setCertValue(cert).setKeyValue(key);
  }

  /** Halfway through a renewal the key does not fit, and every handshake would then fail. */
  private boolean keyFitsCertificate() throws Exception {

    // Vert.x needs an instance only to read files, and these are in memory.
    var keys = (X509KeyManager) options().getKeyManagerFactory(null).getKeyManagers()[0];
    String alias =
        requireNonNullElse(
            keys.chooseServerAlias("RSA", null, null), keys.chooseServerAlias("EC", null, null));
    PrivateKey secret = keys.getPrivateKey(alias);
    var signature =
        Signature.getInstance(
            secret.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
    signature.initSign(secret);
    byte[] proof = signature.sign();
    signature.initVerify(keys.getCertificateChain(alias)[0].getPublicKey());
    return signature.verify(proof);
  }

  private static Buffer contents(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException(file + " is larger than 1 MiB");
      }
      return Buffer.buffer(bytes);
    }
  }

  /** Leaves out the key. */
  @Override
  public String toString() {
    return "TlsSettings[" + certFile + "]";
  }
}
