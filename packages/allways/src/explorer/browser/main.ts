// The explorer's script.
import { pageData } from "@allways/report/browser";
import { Explorer } from "./explorer.ts";

new Explorer(pageData());
