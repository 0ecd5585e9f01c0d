import { PROFILES, type Settings } from '../answer.js';
import { FAMILIES } from './families/index.js';
import type { Pack } from './pack.js';
import { Random } from './random.js';
import { Scene } from './scene.js';

const ZONES = [
  'UTC',
  'UTC',
  'America/Los_Angeles',
  'Europe/Berlin',
  'America/Sao_Paulo',
  'Australia/Lord_Howe',
  'Asia/Kolkata',
];

export interface Round {
  readonly family: string;
  readonly settings: Settings;
  readonly pack: Pack;
}

export interface Plan {
  readonly seed: number;
  /** The number of probes in all. */
  readonly count: number;
  readonly families: readonly string[];
  /** The settings that are not to vary. */
  readonly fixed: Partial<Settings>;
}

/** Packs from each family in turn. A round depends only on the seed, its family and its number in that family. */
export function* rounds({ seed, count, families, fixed }: Plan): Generator<Round> {
  for (let [turn, left] = [0, count]; left > 0; turn++) {
    const family = families[turn % families.length];
    const random = new Random(`${seed}:${family}:${Math.floor(turn / families.length)}`);
    const settings = {
      profile: random.pick(PROFILES),
      ansi: random.pick([undefined, undefined, true, false]),
      timeZone: random.pick(ZONES),
      ...fixed,
    };
    const pack = FAMILIES[family](new Scene(random, settings.profile, settings.ansi ?? settings.profile === 'spark4'));
    const unaliased = random.chance(0.5);
    yield { family, settings, pack: { ...pack, unaliased, probes: pack.probes.slice(0, left) } };
    left -= pack.probes.length;
  }
}
