// For `node --import`: from here tsx resolves to tapcheck's own copy, wherever the tests are.
import "tsx";
