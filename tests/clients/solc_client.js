// Checks the assertions of a contract with solc's BMC engine and Summit, and prints each finding as file(line).
// Usage: node solc_client.js FILE.sol, with summit on the PATH and solc on the NODE_PATH.
const fs = require("fs");
const solc = require("solc");
const { smtCallback } = require("solc/smtchecker");
const { smtSolver } = require("solc/smtsolver");

const file = process.argv[2];
const content = fs.readFileSync(file, "utf8");
const summit = { name: "summit", command: "summit", params: "-smt2 rlimit=20000000" };
const input = {
  language: "Solidity",
  sources: { [file]: { content } },
  settings: { modelChecker: { engine: "bmc", solvers: ["smtlib2"], targets: ["assert"], showUnproved: true } },
};
const output = JSON.parse(solc.compile(JSON.stringify(input), { smtSolver: smtCallback(smtSolver, summit) }));
for (const { severity, message, sourceLocation } of output.errors ?? []) {
  const line = sourceLocation ? content.slice(0, sourceLocation.start).split("\n").length : 0;
  const kind = message.includes("violation happens here") ? "Error" : severity;
  console.log(`${file}(${line},0): ${kind}: ${message.split("\n")[0]}`);
}
