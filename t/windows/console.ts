// Fails, so that both its name and a value are printed. scripts/test-windows.mjs reads the screen.
import { check_str, TEST } from "tapcheck";

TEST("café Ελλάδα", () => check_str(["naïve", "Жук"].join(" "), ""));
