// The JSON that the scripts read, for the type checker. Only the members that they use are here.

/** The graph library, which a script element has loaded. Its WebJar carries no types. */
declare const d3: any;

type Point = [number, number];
type Child = Node | string | null;

interface Place { id: string; label?: string; lat?: number; lon?: number }
interface Ends { id: string; source: string; target: string }

/** One direction of a link, as the map draws it. Null is unknown. */
interface Fill { rate: number | null; utilization: number | null }
interface MapLink extends Ends { down: boolean; protected: boolean; fills: [Fill, Fill] }
interface Way { nodes: string[]; links: string[] }
interface Overlay extends Way { role: "primary" | "backup" | "detour" | "partial"; note?: string }
interface Scene {
  nodes: (Place & { absent?: boolean })[];
  links: MapLink[];
  overlays: Overlay[];
  /** Links that are marked as detouring traffic. */
  detouring: string[];
  selected: string | null;
}

interface Host { mac: string; addresses: string[]; node: string }
interface Status {
  state: string;
  scheme: string;
  protect: string;
  detourMode: string;
  switches: { id: string; connected: boolean }[];
  links: { up: number; down: number };
  hosts: Host[];
  routes: { protected: number; unprotected: number; unreachable: number };
  lsps: Record<string, number>;
  drains: string[];
  problems: string[];
}
interface Load { carried: number; utilization: number | null; drops: number | null; detouredShare: number | null }
interface Reservation { primary: number; backup: number }
interface LiveLink extends Ends {
  state: "up" | "down";
  cause: string | null;
  avoided: "drained" | "flapping" | "too-small" | null;
  protected: boolean;
  capacity: number | null;
  reverseCapacity: number | null;
  load: Load | null;
  reverseLoad: Load | null;
  reserved: Reservation;
  reverseReserved: Reservation;
}
interface Detour { link: string; node: string; detouredSlices: number; rate: number | null; reason: string; via: string[] }
interface LogEntry { sequence: number; time: string; kind: string; message: string }
interface Leg {
  rate: number | null; offered: number | null; dropped: number | null;
  primary: Way | null; backup: Way | null; partialPaths: Way[];
}
interface Lsp {
  name: string;
  from: string;
  to: string;
  bandwidth: number | null;
  twoWay: boolean;
  state: string;
  cause: string | null;
  directions: Leg[];
  warnings: string[];
}
interface PairPaths {
  primary: Way & { arrives: boolean };
  backups: (Way & { arrives: boolean; without: string })[];
  detours: Way[];
}

/** What the controller last said. */
interface Live { status: Status; nodes: Place[]; links: LiveLink[]; detours: Detour[]; lsps: Lsp[]; events: LogEntry[] }
interface Sample { time: number; rates: (number | null)[] }

interface ArcLoad { link: string; from: string; to: string; load: number; capacity: number | null; utilization: number | null }
interface Impact {
  failure: string | null;
  down: string[];
  peakUtilization: number | null;
  peak: ArcLoad | null;
  overloadedCount: number;
  overloaded: ArcLoad[];
  lostCount: number;
  lostRate: number;
  lost: { source: string; target: string; rate: number; cutOff: boolean }[];
  lostLsps: string[];
  movedLsps: string[];
  rerouted: number;
  maxStretch: number;
  loads: ArcLoad[];
}
interface WhatIf {
  moment: string;
  protect: string;
  growth: number;
  demands: number;
  traffic: number;
  maxUtilization: number | null;
  peakUtilization: number | null;
  unknownCapacity: string[];
  unmeasured?: string[];
  normal: Impact;
  failures: Impact[];
}
interface Comparison {
  name: string;
  note: string | null;
  /** Absent if the scheme could not be computed. */
  figures?: {
    normalPeak: number | null;
    worstPeak: number | null;
    worstFailure: string | null;
    overloading: number;
    losing: number;
    maxStretch: number;
    worstLoads: ArcLoad[];
  };
}
interface Report {
  title: string;
  warnings: string[];
  topology: { nodes: Place[]; links: (Ends & { protected: boolean })[] };
  /** How many failures were examined. `result` has only the worst of them, with all their loads. */
  examined: number;
  result: WhatIf;
  /** The first is the one that the result is for. */
  schemes: Comparison[];
}
