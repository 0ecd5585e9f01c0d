import { parseArgs } from 'node:util';
import { parseFixture, type Fixture } from '../fixture.js';
import { askSpark } from '../live.js';
import { replay } from '../replay.js';
import { readScript, SETTING_OPTIONS, settingsFrom } from './options.js';

/** Runs a script on real Spark and on the product, and prints only the differences. */
export async function run(args: string[]): Promise<boolean> {
  const { values, positionals } = parseArgs({ args, options: SETTING_OPTIONS, allowPositionals: true });
  const { profile, ...settings } = settingsFrom(values);
  const script = parseFixture(await readScript(positionals));
  const fixture: Fixture = {
    profiles: profile ? [profile] : script.profiles,
    settings: { ...script.settings, ...settings },
    statements: script.statements,
  };
  const recording = await askSpark(fixture);
  const faults = await replay(fixture, recording);
  for (const fault of faults) console.log(`${fault}\n`);
  // Failing alike counts as agreement, so a typing mistake would otherwise pass unseen.
  const failing = fixture.statements.filter((_, i) => recording.every((answers) => 'errorClass' in answers[i]));
  const note = failing.length > 0 ? ` Spark fails at line ${failing.map(({ line }) => line).join(', ')}.` : '';
  console.log(
    `${faults.length} of ${fixture.statements.length} statements differ on ${fixture.profiles.join(' and ')}.${note}`,
  );
  return faults.length === 0;
}
