package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// signatureChecks is a candidate that only verifies signatures, with the library that Sluice uses.
func (tb *testbed) signatureChecks() (checks candidate, stop func()) {
	source := filepath.Join(tb.folder, "SignatureChecks.java")
	check(os.WriteFile(source, must(servers.ReadFile("servers/SignatureChecks.java")), 0o600))
	var signed []string
	for _, text := range tb.notes().events[:100] {
		var event struct{ Sig, ID, Pubkey string }
		check(json.Unmarshal([]byte(text), &event))
		signed = append(signed, strings.Join([]string{event.Sig, event.ID, event.Pubkey}, ","))
	}
	java := exec.Command("java", append([]string{"-cp", filepath.Join(*libraries, "*"), source}, signed...)...)
	java.Stderr = os.Stderr
	rounds, answers := must(java.StdinPipe()), must(java.StdoutPipe())
	check(java.Start())
	round := func() measurements {
		must(fmt.Fprintln(rounds, tb.round.Nanoseconds()))
		var nanos float64
		must(fmt.Fscan(answers, &nanos))
		return measurements{cpu: nanos / 1000}
	}
	return candidate{name: "one signature check", round: round}, func() {
		check(rounds.Close())
		check(java.Wait())
	}
}
