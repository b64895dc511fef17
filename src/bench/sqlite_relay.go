package main

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

const (
	costlyFilter = `{"#t":["topic0","topic1","topic2","topic3","topic4","topic5","topic6","topic7","topic8","topic9"],"kinds":[1],"limit":1}`
	cheapFilter  = `{"kinds":[1],"limit":20}`
)

// A sqliteRelay is a real relay with one thread, so a costly query blocks all else.
type sqliteRelay struct {
	*process
	scripts  string // the folder sqlite-relay
	database string
	warmUp   int // how many cheap REQs
}

func (tb *testbed) startSqliteRelay(events int) *sqliteRelay {
	r := &sqliteRelay{scripts: tb.sqliteScripts, database: filepath.Join(tb.folder, "events.db"), warmUp: 200 / tb.divisor}
	runToEnd(filepath.Join(r.scripts, "install"))
	runToEnd("node", filepath.Join(r.scripts, "fill.js"), r.database, strconv.Itoa(events))
	r.listen(freeAddress())
	return r
}

// restart drops the queries that the relay has yet to answer, and keeps its address and events.
func (r *sqliteRelay) restart() {
	r.stop()
	r.listen(r.address)
}

// listen returns once SQLite's cache and Node's compiler are warm.
func (r *sqliteRelay) listen(address string) {
	_, port, _ := net.SplitHostPort(address)
	r.process = start(filepath.Dir(r.database), address, "node", filepath.Join(r.scripts, "server.js"), port, r.database)
	client := must(connectReader(r.direct(), ioTimeout))
	defer client.close()
	client.sendAndAwait(costlyFilter, 2)
	client.sendAndAwait(cheapFilter, r.warmUp)
}

func (r *sqliteRelay) direct() route {
	return route{"direct", proxy{endpoint: endpoint{address: r.address}}, "/"}
}

func runToEnd(program string, args ...string) {
	command := exec.Command(program, args...)
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		fail("%v: %v", command, err)
	}
}
