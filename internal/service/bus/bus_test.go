package bus

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestTheBrokerBindsLoopbackAndNamesAPortInUse(t *testing.T) {
	broker, err := StartBroker(":0")
	require.NoError(t, err)
	defer broker.Close()
	assert.True(t, broker.Loopback())
	_, err = StartBroker(strings.TrimPrefix(broker.URL(), "nats://"))
	require.ErrorContains(t, err, "address already in use")
	_, err = StartBroker("4222")
	require.ErrorContains(t, err, "HOST:PORT")
}

func serve(t *testing.T, options *server.Options) string {
	options.Host, options.Port, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, true
	options.AuthTimeout = 60 // The default is 2 s, and the machine may be busy.
	s, err := server.NewServer(options)
	require.NoError(t, err)
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	require.True(t, s.ReadyForConnections(time.Minute))
	return s.ClientURL()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func file(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// requireNeeded shows that the options get in, and that the URL alone does not.
func requireNeeded(t *testing.T, o Options) {
	conn, err := Connect(o, "test")
	require.NoError(t, err)
	conn.Close()
	_, err = Connect(Options{URL: Redact(o.URL), TLSCA: o.TLSCA}, "test")
	require.Error(t, err)
}

func TestPassword(t *testing.T) {
	url := serve(t, &server.Options{Username: "ada", Password: "secret"})
	requireNeeded(t, Options{URL: strings.Replace(url, "//", "//ada:secret@", 1)})
	for _, wrong := range []string{"//ada:secret2@", "//ada:secret%zz@", "//ada:se/cret@"} {
		_, err := Connect(Options{URL: strings.Replace(url, "//", wrong, 1)}, "test")
		require.Error(t, err)
		assert.NotContains(t, err.Error(), "cret")
	}
	assert.Equal(t, "nats://a:1,b:2", Redact("nats://token@a:1,user:pass@b:2"))
}

func TestNKey(t *testing.T) {
	user := must(nkeys.CreateUser())
	url := serve(t, &server.Options{Nkeys: []*server.NkeyUser{{Nkey: must(user.PublicKey())}}})
	requireNeeded(t, Options{URL: url, NKey: file(t, must(user.Seed()))})
}

func TestCredentials(t *testing.T) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts := new(server.MemAccResolver)
	accountID := must(account.PublicKey())
	require.NoError(t, accounts.Store(accountID, must(jwt.NewAccountClaims(accountID).Encode(operator))))
	url := serve(t, &server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts})
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	requireNeeded(t, Options{URL: url, Creds: file(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))})
}

func TestMutualTLS(t *testing.T) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
	}
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(certPEM)
	url := serve(t, &server.Options{TLSVerify: true, TLSTimeout: 30, TLSConfig: &tls.Config{
		Certificates: []tls.Certificate{must(tls.X509KeyPair(certPEM, keyPEM))}, ClientCAs: pool, ClientAuth: tls.RequireAndVerifyClientCert,
	}})
	o := Options{URL: url, TLSCA: file(t, certPEM), TLSCert: file(t, certPEM), TLSKey: file(t, keyPEM)}
	requireNeeded(t, o)
	o.TLSCA = ""
	_, err := Connect(o, "test")
	require.ErrorContains(t, err, "certificate")
}
