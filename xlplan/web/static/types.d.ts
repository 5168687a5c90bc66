// What passes between the page and Python. door.py and the *_view.py modules make it.

type Tone = "good" | "caution" | "bad" | "plain" | "muted" | "total" | "";
type Role = "demand" | "more" | "costs" | "previous";
type Edit = [row: number, column: number, text: string];
/** A line of the reading's form. Without an answer, a guess is confirmed. */
type Answer = [key: string, takenAs: string, standing: string, answer: string];
/** A message's text, and the answers that it suggests. */
type Parts = (string | { key: string; choice: string })[];

/** A file as it was when it was chosen. */
interface Source {
  name: string;
  size: number;
  bytes: Uint8Array | null; // null if it is too large, or could not be read
  role: Role;
  template: string | null; // an example's name, "" for the blank grid, or null for a user's file
  edits: Record<string, Edit[]>; // by sheet
}

interface Column {
  header: string;
  isNumber?: boolean;
}

interface TableData {
  columns: Column[];
  rows: string[][];
  tones?: Tone[];
}

type Block =
  | ({ kind: "table" } & TableData)
  | { kind: "heading"; parts: string[] }
  | { kind: "text"; parts: string[]; tone: Tone };

interface Series {
  name: string;
  kind: "column" | "line" | "dashed" | "band";
  color: string;
  values: (number | null)[];
  lows?: (number | null)[]; // of a band
}

interface ChartData {
  title: string;
  series: Series[];
  span?: [first: number, last: number]; // the periods to shade
}

interface ItemView {
  name: string;
  labels: string[];
  notes: string[];
  charts: ChartData[];
}

interface PlanView {
  figures: { label: string; value: string; detail: string }[];
  labels: string[];
  spend: ChartData | null;
  list: TableData | null;
  items: ItemView[];
}

interface Message {
  place: string;
  parts: Parts;
  sheet: string | null;
  cell: string | null;
}

interface EntryView {
  key: string;
  about: string;
  words: string;
  cells: string;
  standing: "known" | "confirmed" | "guessed";
  choice: string; // how it was read, which is also the answer that confirms that
  choices: string[];
  takesLabels: boolean;
  found: string;
  note: string;
  doubt: Parts;
}

interface ReadingView {
  tables: { name: string; entries: EntryView[] }[];
  labels: { title: string; labels: string[] }[];
  guesses: number;
  more: string | null;
}

interface View {
  tone: Tone;
  verdict: string;
  messages: { title: string; rows: Message[]; more: string | null } | null;
  reading: ReadingView | null;
  plan: PlanView | null;
  orders: Block[] | null;
  isSolved: boolean;
}

interface SheetView {
  name: string;
  blocks: Block[];
}

interface WorkingTable extends TableData {
  title: string;
  note: string;
  sequences: number[]; // for each row, its place among the item's
}

interface Sequence {
  title: string;
  u: number;
  v: number;
  lots: [period: number, remanufacture: number, purchase: number][];
  rest: [period: number, remanufacture: number, purchase: number][];
  stocks: number[];
}

interface WorkingView {
  name: string;
  labels: string[];
  demand: number[];
  tables: WorkingTable[];
  sequences: Sequence[];
}

/** What takes longer than the plan. It comes with the solved workbook. */
interface Details {
  view: View | null; // if it had to be solved again
  name: string;
  sheets: SheetView[];
  working: { items: WorkingView[]; more: string | null } | null;
  ordersFile: { name: string; text: string } | null;
}

interface GridSheet {
  file: number;
  name: string;
  top: number; // the first row to show
  rows: string[][];
}

interface Listener {
  onProgress?(text: string): void;
  // biome-ignore lint/suspicious/noExplicitAny: each call has its own kind of result
  onResult(result: any, bytes?: Uint8Array<ArrayBuffer>): void;
  onFailure(message: string): void;
}

interface Job {
  call: string;
  request: object;
  files: Source[];
  listener: Listener;
}

declare module "node:fs/promises";
declare const process: { exit(status: number): never };
