package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// A certificate is self-signed, for 127.0.0.1.
type certificate struct {
	der, key  []byte
	trustedBy *tls.Config
}

var testCertificate = sync.OnceValue(func() certificate {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	fields := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(24 * time.Hour)}
	fields.Subject.CommonName = "bench"
	der := must(x509.CreateCertificate(rand.Reader, fields, fields, key.Public(), key))
	roots := x509.NewCertPool()
	roots.AddCert(must(x509.ParseCertificate(der)))
	return certificate{der, must(x509.MarshalPKCS8PrivateKey(key)), &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"}}
})

// writeTo saves it as cert.pem and key.pem.
func (c certificate) writeTo(folder string) {
	for name, block := range map[string]*pem.Block{
		"cert.pem": {Type: "CERTIFICATE", Bytes: c.der},
		"key.pem":  {Type: "PRIVATE KEY", Bytes: c.key},
	} {
		check(os.WriteFile(filepath.Join(folder, name), pem.EncodeToMemory(block), 0o600))
	}
}
