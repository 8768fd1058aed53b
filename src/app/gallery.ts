import { builtInScene, builtInSceneNames } from "../scene/built-in.ts";
import { planSpace } from "../scene/spaces/bases.ts";
import { button, byId, element } from "./dom.ts";
import type { Session } from "./session.ts";
import { rememberScene } from "./share/address.ts";

/** From the first sight outwards. A scene that is not listed comes last. */
const ORDER = [
  ["lattice", "spin-up", "staircase", "fast-rotation", "tkachenko", "giant-vortex", "ring-current"],
  ["dipole", "leapfrog", "vortex-street", "turbulence", "snake", "interference"],
  [
    "phase-separation",
    "interlaced",
    "core-and-shell",
    "collective-modes",
    "time-of-flight",
    "droplet",
    "dipolar-cloud",
  ],
  ["quench", "melting", "ring-barrier", "four-lobes", "swelling"],
  ["squeezed-lattice", "rotating-box", "abrikosov", "melting-crystal"],
  ["bright-solitons", "dark-solitons", "breather", "vortex-ring", "reconnection"],
  ["stiff-modes", "fractional-pair", "caustic", "dome"],
  ["stirred-ring", "stretched-pair", "atom-laser", "pancake", "narrow-packet", "egg-crate", "biased-cloud"],
].flat();

export function fillGallery(session: Session, dialog: HTMLDialogElement): void {
  const names = [
    ...ORDER.filter((name) => builtInSceneNames.includes(name)),
    ...builtInSceneNames.filter((name) => !ORDER.includes(name)),
  ];
  const cards = names.map((name) => {
    const { title = name, description = "", space } = builtInScene(name);
    const open = async (): Promise<void> => {
      dialog.close();
      if (await session.open({ builtIn: name })) rememberScene(name);
    };
    return button(
      { class: "card", "data-scene": name },
      open,
      element("img", { src: `gallery/${name}.webp`, alt: "", width: "480", height: "360", loading: "lazy" }),
      element("strong", {}, title, element("small", {}, `${planSpace(space).dimensions}D`)),
      element("span", {}, /^.*?\.(?=\s|$)/s.exec(description)?.[0] ?? description),
    );
  });
  byId("cards").replaceChildren(...cards);
}
