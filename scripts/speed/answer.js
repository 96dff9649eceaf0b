// The far end of startSolver: solves each line of standard input with the library that its argument names.
import { createInterface } from "node:readline";

const { solve } = await import(process.argv[2]);
for await (const line of createInterface({ input: process.stdin })) {
  const { spec, options } = JSON.parse(line);
  const before = process.cpuUsage();
  const result = await solve(spec, options);
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ ...result, cpuTime: (user + system) / 1000 }));
}
process.exit();
