package main

import (
	"bufio"
	"bytes"
	"compress/flate"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/gobwas/ws"
	"github.com/gobwas/ws/wsflate"
)

// ioTimeout bounds one round on a client's socket, so that a lost answer ends the run.
const ioTimeout = 5 * time.Minute

// An endpoint is where clients connect, and how.
type endpoint struct {
	address      string
	tls, deflate bool
}

// A socket is one end of a WebSocket, whose messages each fit one frame.
type socket struct {
	net.Conn
	in       *bufio.Reader
	payload  []byte
	received int // the bytes of the frames so far
}

// dial connects as the client with this number, which decides the address that Sluice sees.
func dial(to endpoint, path string, client, buffer int) *socket {
	return must(tryDial(to, path, client, buffer, ioTimeout))
}

// tryDial fails if the handshake is refused, or takes longer than the timeout.
func tryDial(to endpoint, path string, client, buffer int, timeout time.Duration) (*socket, error) {
	conn := must(net.Dial("tcp", to.address))
	if to.tls {
		conn = tls.Client(conn, testCertificate().trustedBy)
	}
	check(conn.SetDeadline(time.Now().Add(timeout)))
	headers := fmt.Sprintf("X-Forwarded-For: 198.18.%d.%d\r\n", client/256, client%256)
	dialer := ws.Dialer{Header: ws.HandshakeHeaderString(headers)}
	if to.deflate {
		dialer.Extensions = append(dialer.Extensions, wsflate.DefaultParameters.Option())
	}
	if _, _, err := dialer.Upgrade(conn, &url.URL{Scheme: "ws", Host: to.address, Path: path}); err != nil {
		conn.Close()
		return nil, err
	}
	extendDeadline(conn)
	return &socket{Conn: conn, in: bufio.NewReaderSize(conn, buffer)}, nil
}

func extendDeadline(conn net.Conn) {
	check(conn.SetDeadline(time.Now().Add(ioTimeout)))
}

func clientFrame(text string) []byte {
	return ws.MustCompileFrame(ws.MaskFrameInPlace(ws.NewTextFrame([]byte(text))))
}

func relayFrame(text string) []byte {
	return ws.MustCompileFrame(ws.NewTextFrame([]byte(text)))
}

// verbAndSubscription returns the first two strings of a message, which must hold no escapes.
func verbAndSubscription(message []byte) (verb, subscription string) {
	parts := bytes.SplitN(message, []byte(`"`), 5)
	if len(parts) < 5 {
		fail("expected two strings in %s", message)
	}
	return string(parts[1]), string(parts[3])
}

// read returns the next text message, which is valid until the next call.
func (s *socket) read() ([]byte, error) {
	for {
		header, err := ws.ReadHeader(s.in)
		if err != nil {
			return nil, err
		}
		s.payload = slices.Grow(s.payload[:0], int(header.Length))[:header.Length]
		if _, err := io.ReadFull(s.in, s.payload); err != nil {
			return nil, err
		}
		if header.Masked {
			ws.Cipher(s.payload, header.Mask, 0)
		}
		s.received += ws.HeaderSize(header) + len(s.payload)
		switch header.OpCode {
		case ws.OpText:
			if header.Rsv1() {
				return inflate(s.payload)
			}
			return s.payload, nil
		case ws.OpClose:
			return nil, fmt.Errorf("the peer closed with %q", s.payload)
		}
	}
}

var inflaters = sync.Pool{New: func() any { return flate.NewReader(nil) }}

// inflate restores the end of the flushed block, as RFC 7692 says, and adds a last, empty one.
func inflate(compressed []byte) ([]byte, error) {
	inflater := inflaters.Get().(io.Reader)
	defer inflaters.Put(inflater)
	check(inflater.(flate.Resetter).Reset(bytes.NewReader(append(compressed, "\x00\x00\xff\xff\x01\x00\x00\xff\xff"...)), nil))
	return io.ReadAll(inflater)
}

func (s *socket) send(frames []byte) {
	must(s.Write(frames))
}

// expect reads a message, and ends the run unless it holds one of these texts.
func (s *socket) expect(texts ...string) []byte {
	message := must(s.read())
	for _, text := range texts {
		if bytes.Contains(message, []byte(text)) {
			return message
		}
	}
	fail("expected %q from %s, got %s", texts, s.RemoteAddr(), message)
	return nil
}
