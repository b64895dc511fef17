package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

// The benchmarks of the preset `spam`: what it costs, and what it stops.

// benchSpam holds the preset against the default limits, on notes that are all new and all pass.
func benchSpam(tb *testbed) {
	notes := tb.longNotes()
	for _, p := range []proxy{tb.inMemory()[0], tb.onRedis()[0]} {
		with := tb.candidate(p.name+", spam", p, publishWorkload("/with-spam", notes, publishers, 1, accepted))
		without := tb.candidate(p.name+", default", p, publishWorkload("/without-spam", notes, publishers, 1, accepted))
		results := tb.medians([]candidate{with, without})
		printCosts("Publish and OK: 50 clients, notes with 600 bytes of text, a link and a recipient", results)
		ownCPU := func(r result) float64 { return r.measurements[cpu] - r.measurements[redisCPU] }
		printTarget("µs more of Sluice's CPU for each note", ownCPU(results[0])-ownCPU(results[1]), 25)
	}
	var candidates []candidate
	for _, bytes := range []int{10_000, 100_000} {
		long := newEventPool(eventMix{events: 200 / tb.divisor, authors: 1, kind: 1, kinds: 1, text: textOf(bytes)})
		candidates = append(candidates, tb.candidate(fmt.Sprint(bytes, " bytes"), tb.inMemory()[0], publishWorkload("/with-spam", long, 10, 1, accepted)))
	}
	results := tb.medians(candidates)
	printCosts("The same with long notes, in memory", results)
	printTarget("CPU with ten times the text", results[1].measurements[cpu]/results[0].measurements[cpu], 10)
}

// textOf makes texts of about this length, each with a link of its own.
func textOf(length int) func(serial int) string {
	return func(serial int) string {
		text := fmt.Appendf(nil, "https://example.com/articles/%d", serial)
		for len(text) < length {
			text = append(append(text, ' '), randomLetters(2+rand.IntN(7))...)
		}
		return string(text)
	}
}

// Each wave has a text of its own, so that all can meet the same Sluice.
var waves = []struct {
	change, text string
	vary         func(text string, serial int) string
}{
	{"a counter", "Congratulations! You have been selected for our exclusive airdrop. Connect your wallet today to claim free tokens before the offer ends",
		func(text string, serial int) string { return fmt.Sprintf("%s #%d", text, serial) }},
	{"eight random letters at the end", "Our trading robot earned its members a fortune last month. Join the private channel now and receive the next signals for nothing",
		func(text string, _ int) string { return text + " " + randomLetters(8) }},
	{"eight random letters anywhere", "Security notice: your account will be suspended unless you confirm your recovery words with the support team within twelve hours",
		func(text string, _ int) string { return withWordInserted(text, randomLetters(8)) }},
	{"look-alikes and invisible marks", "Lonely tonight? Thousands of verified singles in your area are waiting to chat with you, and registration is completely free",
		func(text string, _ int) string { return withLookAlikes(text) }},
	{"a changing link", "Designer watches at a tenth of the shop price, shipped worldwide in plain boxes. Only a few remain in stock, so order yours here:",
		func(text string, _ int) string {
			return fmt.Sprintf("%s https://%s.example/%s", text, randomLetters(6), randomLetters(6))
		}},
}

// benchWaves counts what gets through. The secret is new in each run, so the counts vary a little.
func benchWaves(tb *testbed) {
	const addresses = 20
	copies := 2000 / tb.divisor
	sluice := tb.inMemory()[0]
	fmt.Printf("\n### Waves of %d notes from %d addresses, each under a new key\n\n", copies, addresses)
	for number, wave := range waves {
		admitted := 0
		for address := range addresses {
			s := dial(sluice.endpoint, "/waves", number*addresses+address, 16<<10)
			for serial := address; serial < copies; serial += addresses {
				if s.isAdmitted(newAuthor().sign(1, time.Now(), nil, wave.vary(wave.text, serial))) {
					admitted++
				}
			}
			check(s.Close())
		}
		printTarget("Admitted with "+wave.change, float64(admitted), 25)
	}
	if *labelledFile != "" {
		measureLabelled(sluice, *labelledFile)
	}
	if *trafficFile != "" {
		measureTraffic(sluice, *trafficFile)
	}
}

// isAdmitted publishes an event. Any refusal but a rate limit's fails the run.
func (s *socket) isAdmitted(event string) bool {
	extendDeadline(s)
	s.send(clientFrame(`["EVENT",` + event + `]`))
	return bytes.Contains(s.expect(accepted, "rate-limited"), []byte(accepted))
}

func randomLetters(count int) string {
	letters := make([]byte, count)
	for i := range letters {
		letters[i] = byte('a' + rand.IntN(26))
	}
	return string(letters)
}

func withWordInserted(text, word string) string {
	words := strings.Fields(text)
	words[rand.IntN(len(words))] += " " + word
	return strings.Join(words, " ")
}

var lookAlikes = map[rune]string{'a': "а", 'c': "с", 'e': "е", 'i': "і", 'o': "ο", 'p': "р", 's': "ｓ", 't': "t\u200b", 'u': "ú"}

func withLookAlikes(text string) string {
	var changed strings.Builder
	for _, letter := range text {
		if other, has := lookAlikes[letter]; has && rand.IntN(3) == 0 {
			changed.WriteString(other)
		} else {
			changed.WriteRune(letter)
		}
	}
	return changed.String()
}
